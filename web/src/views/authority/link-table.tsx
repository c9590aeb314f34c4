import { Cog, ShieldQuestion, TriangleAlert } from 'lucide-react';
import { Fragment, memo, type ReactNode, useState } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import type { Authority, AuthorityRow, Section } from '../../engine/answers/authority/authority.ts';
import type { Measure } from '../../engine/answers/authority/totals.ts';
import { allOf, type Query } from '../../engine/query/tree.ts';
import { count, listOf, plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { TreeLine } from '../../ui/tree.tsx';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { KINDS } from './kinds.tsx';
import { Scope } from './scope.tsx';

const COLUMNS: readonly { measure: Measure; name: string; noun: string; isBad?: true }[] = [
  { measure: 'events', name: 'Events', noun: 'event' },
  { measure: 'runs', name: 'Runs', noun: 'started run' },
  { measure: 'failed', name: 'Failed', noun: 'failed run', isBad: true },
  { measure: 'refused', name: 'Refused', noun: 'refused spec', isBad: true },
  { measure: 'denied', name: 'Denied', noun: 'denied connection', isBad: true },
];

const ICONS = {
  principals: <Cog />,
  claimed: <ShieldQuestion />,
  malformed: <TriangleAlert />,
  sources: <Cog />,
};

interface RowProps {
  row: AuthorityRow;
  section: Section;
  terms: Authority['terms'];
  countsRuns: boolean;
}

function ListLink(props: {
  q: Query | undefined;
  count?: number;
  term: Authority['terms'][Measure];
  label?: string;
  children: ReactNode;
}): ReactNode {
  const { q, term, label, count: counted, children } = props;
  if (q === undefined) return children;
  return (
    <To path={term.path} params={{ q: allOf(q, term.q) }} data-count={counted} aria-label={label}>
      {children}
    </To>
  );
}

function Who({ row, section, terms }: RowProps): ReactNode {
  const { kind, depth, trust, malformed, scopes, widened, counts } = row;
  const icon = kind ? KINDS[kind].icon : ICONS[section];
  const name = shownText(row.name) || '""';
  return (
    <TreeLine depth={depth} mark={icon}>
      <span className="mono clipped" title={name}>
        {name}
      </span>
      {kind && (
        <span className="muted clipped">
          {KINDS[kind].words}
          {kind === 'delegate' && <span className="unseen"> at depth {depth}</span>}
          {trust && ` through ${shownText(trust)}`}
        </span>
      )}
      {malformed && <span className="muted wrapped">{visible(malformed)}</span>}
      {scopes.map((scope, index) => (
        <Fragment key={scope}>
          {index > 0 && <span className="muted">or</span>}
          <Scope
            scope={scope.split(' ').filter(Boolean)}
            widened={widened}
            isAssumed={row.isScopeAssumed && index === scopes.length - 1}
          />
        </Fragment>
      ))}
      {row.moreScopes > 0 && <span className="muted">or {plural(row.moreScopes, 'other scope')}</span>}
      {widened.length > 0 && (
        <span className="toned wrapped" data-tone="bad">
          its authoriser lacks {shownText(listOf(widened))}
        </span>
      )}
      {row.findings.map((cause) => (
        <ListLink key={cause} q={row.q} term={terms[cause]} count={counts[cause]}>
          <Tag tone="bad" title={`${plural(counts[cause], 'event')} ${CAUSES[cause].predicate}`}>
            {CAUSES[cause].label} · {count(counts[cause])}
          </Tag>
        </ListLink>
      ))}
    </TreeLine>
  );
}

const Row = memo(function Row(props: RowProps): ReactNode {
  const { row, terms, countsRuns } = props;
  return (
    <tr data-root={row.depth === 0 || undefined}>
      <th scope="row">
        <Who {...props} />
      </th>
      {COLUMNS.map(({ measure, name, noun, isBad }) => {
        const value = row.counts[measure];
        return (
          <td key={measure} data-name={name} data-none={value === 0 || undefined} data-tone={isBad && 'bad'}>
            <ListLink
              q={value > 0 ? row.q : undefined}
              term={terms[measure]}
              count={value}
              label={plural(value, noun)}
            >
              {countsRuns || terms[measure].path !== '/runs' ? count(value) : '–'}
            </ListLink>
          </td>
        );
      })}
    </tr>
  );
});

export function LinkTable(props: Omit<RowProps, 'row'> & { rows: AuthorityRow[]; label: string }): ReactNode {
  const { rows, label, ...shared } = props;
  const [pinned, setPinned] = useState<AuthorityRow[]>();
  // Under the pointer, rows keep their places and their counts go on. New rows wait.
  const present = new Map(rows.map((row) => [row.key, row]));
  const shown = pinned?.flatMap(({ key }) => present.get(key) ?? []) ?? rows;
  const waiting = rows.length - shown.length;
  return (
    <table
      className="authority-table tally fixed"
      aria-label={label}
      onPointerEnter={() => setPinned(rows)}
      onPointerLeave={() => setPinned(undefined)}
    >
      <thead>
        <tr>
          <th scope="col">Who</th>
          {COLUMNS.map(({ name }) => (
            <th key={name} scope="col">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {shown.map((row) => (
          <Row key={row.key} row={row} {...shared} />
        ))}
        {waiting > 0 && (
          <tr>
            <th scope="row" colSpan={COLUMNS.length + 1} className="muted">
              {plural(waiting, 'new row')} will join when the pointer leaves.
            </th>
          </tr>
        )}
      </tbody>
    </table>
  );
}

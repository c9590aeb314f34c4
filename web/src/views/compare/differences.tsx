import { type ReactNode, useMemo } from 'react';
import { isOpen } from '../../cellos/cell.ts';
import { compareTraits, type TraitRow } from '../../cellos/compare/differences.ts';
import { SPEC_HASH } from '../../cellos/compare/event-traits.ts';
import { TOPICS } from '../../cellos/compare/trait.ts';
import { setParams, useParam } from '../../client/address.ts';
import { count } from '../../lib/words.ts';
import { Button } from '../../ui/controls.tsx';
import { Card, Empty } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { type Pair, PairRow, PairTable } from './pair.tsx';
import { Values } from './values.tsx';

const MOST_ROWS_A_TOPIC = 100;

function Rows({ label, rows, pair }: { label: string; rows: readonly TraitRow[]; pair: Pair }): ReactNode {
  const hasTwoSpecs = pair[0].run.specId !== pair[1].run.specId;
  const nameOf = ({ name, verdict }: TraitRow): ReactNode => (
    <>
      {visible(name)}
      {name === SPEC_HASH && verdict === 'differs' && hasTwoSpecs && (
        <p>It always differs between two spec ids</p>
      )}
    </>
  );
  return (
    <PairTable label={label} corner="What" pair={pair}>
      {TOPICS.map((topic) => {
        const own = rows.filter((row) => row.topic === topic);
        const isCut = own.length > MOST_ROWS_A_TOPIC;
        if (own.length === 0) return null;
        return (
          <tbody key={topic}>
            <tr className="pair-topic">
              <th scope="rowgroup" colSpan={3}>
                {topic}
                {isCut && `: the first ${MOST_ROWS_A_TOPIC} of ${count(own.length)}`}
              </th>
            </tr>
            {own.slice(0, MOST_ROWS_A_TOPIC).map((row, index) => (
              <PairRow key={index} name={nameOf(row)} pair={pair}>
                {({ run }, sideIndex) => <Values row={row} sideIndex={sideIndex} isOpen={isOpen(run)} />}
              </PairRow>
            ))}
          </tbody>
        );
      })}
    </PairTable>
  );
}

/** Three cards: what differs, what is alike (on request), and what the events do not tell. */
export function Differences({ pair }: { pair: Pair }): ReactNode {
  const [{ traits: first }, { traits: second }] = pair;
  const rows = useMemo(() => compareTraits(first, second), [first, second]);
  const showsSame = useParam('same') !== undefined;
  const rowsThat = (verdict: TraitRow['verdict']): TraitRow[] =>
    rows.filter((row) => row.verdict === verdict);
  const [differing, untold, same] = [rowsThat('differs'), rowsThat('untold'), rowsThat('same')];
  const toggle = same.length > 0 && (
    <Button
      className="push"
      aria-expanded={showsSame}
      onClick={() => setParams({ same: showsSame ? undefined : 1 }, { replace: true })}
    >
      {showsSame ? 'Hide' : 'Show'} the {count(same.length)} alike
    </Button>
  );
  return (
    <>
      <Card title="What differs" tools={toggle} isFlush>
        {differing.length > 0 ? (
          <Rows label="What differs" rows={differing} pair={pair} />
        ) : (
          <Empty title="No difference was seen">
            Spec, command, secrets, egress, DNS answers and exports agree as far as the events tell. They
            carry no input files and no output.
          </Empty>
        )}
      </Card>
      {showsSame && same.length > 0 && (
        <Card title="What is alike" isFlush>
          <Rows label="What is alike" rows={same} pair={pair} />
        </Card>
      )}
      {untold.length > 0 && (
        <Card title="Not seen" note="The events do not tell whether these differ" isFlush>
          <Rows label="Not seen" rows={untold} pair={pair} />
        </Card>
      )}
    </>
  );
}

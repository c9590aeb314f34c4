import { type ComponentProps, type MouseEvent, type ReactNode, use } from 'react';
import { navigate, runColumns, setParams, useWrittenAt } from '../../client/address.ts';
import { addressOf, cellPath, formationPath, jobPath, type Params } from '../../client/paths.ts';
import { TabIndex } from '../../ui/controls.tsx';
import { Name } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { useAtom } from '../../ui/use-atom.ts';
import { shownText } from './shown-text.tsx';

type AnchorProps = Omit<ComponentProps<'a'>, 'href'>;
type LinkProps = AnchorProps & { params?: Params };

/** A click with a modifier is left to the browser, which opens a tab. */
function Anchor({
  href,
  onFollow,
  ...rest
}: ComponentProps<'a'> & { href: string; onFollow(): void }): ReactNode {
  const onClick = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    onFollow();
  };
  return <a href={href} tabIndex={use(TabIndex)} onClick={onClick} {...rest} />;
}

/** A link to another view, at the same moment. */
export function To({ path, params, ...rest }: LinkProps & { path: string }): ReactNode {
  const columns = useAtom(runColumns);
  const href = addressOf(path, { at: useWrittenAt(), ...params, ...(path === '/runs' && { columns }) });
  return <Anchor href={href} onFollow={() => navigate(href)} {...rest} />;
}

/** Opens an event in the inspector, beside the view that is shown. */
export function EventLink({ seq, ...rest }: AnchorProps & { seq: number }): ReactNode {
  const href = addressOf('/events', { at: useWrittenAt(), event: seq });
  return (
    <Anchor href={href} onFollow={() => setParams({ event: seq })} {...rest}>
      {rest.children ?? `#${seq}`}
    </Anchor>
  );
}

/** A name that is cut so as to stay apart from its siblings. With no path, it leads nowhere. */
export function NameLink({ text, path, ...rest }: LinkProps & { text: string; path?: string }): ReactNode {
  const name = { className: 'mono clipped', title: text, children: <Name text={text} /> };
  // The label keeps the name in one piece for a screen reader.
  return path ? <To path={path} aria-label={text} {...name} {...rest} /> : <span {...name} />;
}

export function CellLink({ id, ...rest }: LinkProps & { id: string }): ReactNode {
  return <NameLink path={cellPath(id)} text={visible(id)} {...rest} />;
}

export function JobLink({ name, ...rest }: LinkProps & { name: string }): ReactNode {
  return <NameLink path={jobPath(name)} text={shownText(name)} {...rest} />;
}

export function FormationLink({ id, name, ...rest }: LinkProps & { id: string; name: string }): ReactNode {
  return <NameLink path={formationPath(id)} text={visible(name)} {...rest} />;
}

/** The time of an event, which opens that event. */
export function EventTime({ of }: { of: { seq: number; time: number | undefined } | undefined }): ReactNode {
  return (
    of && (
      <EventLink seq={of.seq}>
        <Time value={of.time} />
      </EventLink>
    )
  );
}

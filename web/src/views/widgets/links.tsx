import type { ComponentProps, MouseEvent, ReactNode } from 'react';
import { navigate, setParams, useWrittenAt } from '../../client/address.ts';
import { addressOf, cellPath, formationPath, jobPath, type Params } from '../../client/paths.ts';
import { visible } from '../../ui/text.ts';
import { shownText } from './shown-text.ts';

type AnchorProps = Omit<ComponentProps<'a'>, 'href'>;

/** A click with a modifier is left to the browser, which opens a tab. */
function onPlainClick(action: () => void): (event: MouseEvent) => void {
  return (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}

/** A link to another view, at the same moment. */
export function To({ path, params, ...rest }: AnchorProps & { path: string; params?: Params }): ReactNode {
  const href = addressOf(path, { at: useWrittenAt(), ...params });
  return <a href={href} onClick={onPlainClick(() => navigate(href))} {...rest} />;
}

/** Opens an event in the inspector, beside the view that is shown. */
export function EventLink({ seq, children = `#${seq}`, ...rest }: AnchorProps & { seq: number }): ReactNode {
  const href = addressOf('/events', { at: useWrittenAt(), event: seq });
  return (
    <a href={href} onClick={onPlainClick(() => setParams({ event: seq }))} {...rest}>
      {children}
    </a>
  );
}

export function CellLink({ id, ...rest }: AnchorProps & { id: string }): ReactNode {
  return (
    <To path={cellPath(id)} className="mono clipped" title={visible(id)} {...rest}>
      {visible(id)}
    </To>
  );
}

export function JobLink({ name, ...rest }: AnchorProps & { name: string }): ReactNode {
  return (
    <To path={jobPath(name)} className="mono clipped" title={shownText(name)} {...rest}>
      {shownText(name)}
    </To>
  );
}

export function FormationLink({ id, name, ...rest }: AnchorProps & { id: string; name: string }): ReactNode {
  return (
    <To path={formationPath(id)} className="mono clipped" title={visible(name)} {...rest}>
      {visible(name)}
    </To>
  );
}

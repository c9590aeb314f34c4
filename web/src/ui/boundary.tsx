import { Component, type ReactNode } from 'react';
import { Button } from './controls.tsx';
import { Empty } from './layout.tsx';
import { Observable } from './observable.ts';

/** How Chromium and Firefox, Safari, and Vite each word a failure to load code. */
const LOAD_FAILURE = /dynamically imported module|Importing a module script failed|Unable to preload CSS/;

/** A part of the page was needed, and its code could not be fetched. */
export const isCodeMissing = new Observable(false);

interface Props {
  /** A change of this gives the children another try. */
  resetKey?: string;
  children: ReactNode;
}

interface State {
  error: string | undefined;
}

/** Keeps a part that throws from taking the page with it. */
export class Boundary extends Component<Props, State> {
  override state: State = { error: undefined };

  static getDerivedStateFromError(error: unknown): State {
    return { error: String(error) };
  }

  override componentDidCatch(error: unknown): void {
    if (LOAD_FAILURE.test(String(error))) isCodeMissing.set(true);
  }

  override componentDidUpdate({ resetKey }: Props): void {
    if (this.state.error && resetKey !== this.props.resetKey) this.setState({ error: undefined });
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    if (LOAD_FAILURE.test(this.state.error)) {
      return (
        <Empty tone="warn" title="This view could not be fetched">
          <p>The rest of the console still works. The page reloads once it is live again.</p>
          <Button onClick={() => location.reload()}>Reload the page</Button>
        </Empty>
      );
    }
    return (
      <Empty tone="bad" title="This view failed">
        <p>The rest of the console still works.</p>
        <code>{this.state.error}</code>
        <Button onClick={() => location.reload()}>Reload the page</Button>
      </Empty>
    );
  }
}

import { Component, type ReactNode } from 'react';
import { Button } from './controls.tsx';
import { Empty } from './layout.tsx';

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

  override componentDidUpdate({ resetKey }: Props): void {
    if (this.state.error && resetKey !== this.props.resetKey) this.setState({ error: undefined });
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    return (
      <Empty tone="bad" title="This view failed">
        <p>The rest of the console still works.</p>
        <code>{this.state.error}</code>
        <Button onClick={() => location.reload()}>Reload the page</Button>
      </Empty>
    );
  }
}

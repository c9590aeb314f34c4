import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answered } from '../../client/use-answer.ts';
import { useAwaitsOlderMatches } from '../../client/use-older-matches.ts';
import { IconButton } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import './panel.css';

type Analysis = { isPartial?: boolean };

/** An analysis is also partial while more matches of the filter are on their way from the server. */
export function useAnalysis<Answer extends Analysis>(result: Answered<Answer>, q: string): Answered<Answer> {
  const { answer } = result;
  return useAwaitsOlderMatches(q) && answer ? { ...result, answer: { ...answer, isPartial: true } } : result;
}

interface PanelProps {
  /** As in "Close the breakdown". */
  name: string;
  title: ReactNode;
  tools?: ReactNode;

  result: Answered<Analysis>;
  onClose(): void;
  children: ReactNode;
}

/** An analysis of a list, which stands above its rows. */
export function Panel({ name, title, tools, result, onClose, children }: PanelProps): ReactNode {
  const { answer, problem, isBehind } = result;
  return (
    <section
      className="panel column"
      aria-busy={!(answer || problem) || isBehind || answer?.isPartial === true}
    >
      <div className="view-bar panel-head row">
        <h2 className="clipped">{title}</h2>
        {tools}
        <IconButton className="push" icon={X} label={`Close the ${name}`} onClick={onClose} />
      </div>

      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and masked values have no buttons */}
      <div className="view-body" tabIndex={0}>
        {problem ? <Empty title="The filter cannot be used">{problem.message}</Empty> : children}
      </div>
    </section>
  );
}

import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { maskedClip } from '../../cellos/masking.ts';
import { count } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';

const MOST_SHOWN = 8;
const ASSUMED =
  'The URI has fewer scope clauses than delegates. They are taken to be those of the first, since in a chain that CellOS accepts only the last can have none.';

export function Scope(props: {
  scope: readonly string[];
  widened: readonly string[];
  isAssumed?: boolean;
}): ReactNode {
  const { scope, widened, isAssumed } = props;
  return (
    <>
      {scope.length === 0 && <Tag>no capabilities</Tag>}
      {scope.slice(0, MOST_SHOWN).map((capability) => {
        const isWidened = widened.includes(capability);
        return (
          <Tag
            key={capability}
            tone={isWidened ? 'bad' : 'quiet'}
            icon={isWidened ? TriangleAlert : undefined}
          >
            <span className="clipped">{visible(maskedClip(capability, 40))}</span>
          </Tag>
        );
      })}
      {scope.length > MOST_SHOWN && <Tag>and {count(scope.length - MOST_SHOWN)} more</Tag>}
      {isAssumed && <Tag title={ASSUMED}>assumed</Tag>}
    </>
  );
}

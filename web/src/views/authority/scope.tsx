import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { masked } from '../../cellos/masking.ts';
import { clip, count } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';

const MOST_SHOWN = 8;
const UNTOLD = 'The URI has fewer scope clauses than delegates, so it does not tell whose they are.';

export function Scope(props: {
  scope: readonly string[] | undefined;
  widened: readonly string[];
}): ReactNode {
  const { scope, widened } = props;
  if (!scope) return <Tag title={UNTOLD}>scope not known</Tag>;
  if (scope.length === 0) return <Tag>no capabilities</Tag>;
  return (
    <>
      {scope.slice(0, MOST_SHOWN).map((capability) => {
        const isWidened = widened.includes(capability);
        return (
          <Tag
            key={capability}
            tone={isWidened ? 'bad' : 'quiet'}
            icon={isWidened ? TriangleAlert : undefined}
          >
            <span className="clipped">{visible(clip(masked(clip(capability, 2000)), 40))}</span>
          </Tag>
        );
      })}
      {scope.length > MOST_SHOWN && <Tag>and {count(scope.length - MOST_SHOWN)} more</Tag>}
    </>
  );
}

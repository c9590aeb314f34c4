import { type ReactNode, useMemo } from 'react';
import type { JsonObject } from '../../cellos/json.ts';
import { convert } from '../../cellos/manifest/convert.ts';
import { shapeOf } from '../../cellos/manifest/shapes.ts';
import { listOf } from '../../lib/words.ts';
import { CopyButton } from '../../ui/controls.tsx';
import { Card, Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Listing } from './listing.tsx';

export function ConvertCard({ document }: { document: JsonObject }): ReactNode {
  const { text, dropped } = useMemo(() => convert(document), [document]);
  const title = `In the ${shapeOf(document) === 'flat' ? 'kubectl' : 'flat'} shape`;
  return (
    <Card title={title} tools={<CopyButton className="push" text={text} what="converted manifest" />}>
      {dropped.length > 0 && (
        <Notice tone="warn">This shape has no place for {visible(listOf(dropped, 6))}.</Notice>
      )}
      <Listing label={title} lines={text.trimEnd().split('\n')} />
    </Card>
  );
}

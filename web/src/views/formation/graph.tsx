import { Maximize, ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import type { FormationDetail } from '../../engine/answers/formations/formation-detail.ts';
import { IconButton } from '../../ui/controls.tsx';
import { Card } from '../../ui/layout.tsx';
import { useSize } from '../../ui/measure.ts';
import { GraphBox } from './graph-box.tsx';
import { FORMATION, foldGraph, type GraphNode } from './graph-folding.ts';
import type { Viewport } from './graph-layout.ts';
import { BOX, edgePath, fittingScale, type Layout, layOut, MARGIN, viewportOf } from './graph-layout.ts';
import { isFailing, useFolds } from './member.ts';
import { usePanZoom } from './use-pan-zoom.ts';
import './graph.css';

const FRAME_HEIGHTS = { least: 140, most: 480 };
const ZOOM_STEP = 1.4;
const ORIGIN = { x: 0, y: 0 };
const HINT = matchMedia('(pointer: coarse)').matches
  ? 'Two fingers pan and zoom'
  : 'Drag to pan · Ctrl-wheel to zoom';

function Edges({ layout: { boxes, width, height } }: { layout: Layout }): ReactNode {
  return (
    <svg className="graph-edges" width={width} height={height} aria-hidden="true">
      {boxes.map(({ node, parent, ...to }) => {
        // Only a solid line says that one member authorises another.
        const isDirect =
          node.kind === 'member' && parent?.node.kind === 'member' && parent.node.index !== FORMATION;
        return (
          parent && <path key={node.key} d={edgePath(parent, to)} data-indirect={!isDirect || undefined} />
        );
      })}
    </svg>
  );
}

/** The node to keep in view after a click on another, which may then be gone. */
const keyAfterClick = (node: GraphNode): string => (node.kind === 'member' ? node.key : `${node.next[0]}`);

export function Graph({ detail }: { detail: FormationDetail }): ReactNode {
  const { tree } = detail;
  const [folds, toggle] = useFolds();
  const failingNow = useMemo(() => tree.map(({ node }) => isFailing(node)), [tree]);
  // While the pointer is inside, the layout uses the failures as of its entry, so no node moves.
  const [failingAtEntry, setFailingAtEntry] = useState<boolean[]>();
  const failing = failingAtEntry ?? failingNow;
  const layout = useMemo(() => layOut(foldGraph(tree, failing, folds)), [tree, failing, folds]);

  const frame = useRef<HTMLDivElement>(null);
  const size = useSize(frame);
  // The viewport fits the graph as that changes, until the reader pans or zooms. A click on a node keeps only the scale.
  const [chosen, choose] = useState<{ viewport?: Viewport; scale?: number; key?: string }>({});
  const { boxes } = layout;
  const opened = boxes.find(({ node }) => node.key === chosen.key);
  const trouble = boxes.find(({ node }) => node.kind === 'member' && failing[node.index]);
  const focus = opened ? { x: opened.x + BOX.width / 2, y: opened.y } : (trouble ?? boxes[1] ?? ORIGIN);
  const viewport = chosen.viewport ?? viewportOf(layout, size, focus, chosen.scale);
  const moveTo = (next: Viewport): void => choose({ viewport: next, scale: next.scale });
  const zoomBy = usePanZoom(frame, viewport, moveTo);

  const unfold = (node: GraphNode): void => {
    choose({ scale: chosen.scale, key: keyAfterClick(node) });
    toggle(node);
  };
  const fit = (): void => moveTo(viewportOf(layout, size, ORIGIN, fittingScale(layout, size)));
  const tools = (
    <>
      <IconButton icon={ZoomOut} label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)} />
      <IconButton icon={ZoomIn} label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)} />
      <IconButton icon={Maximize} label="Fit the graph" onClick={fit} />
    </>
  );
  const transform = `translate(${viewport.x}px, ${viewport.y}px) scale(${viewport.scale})`;
  const height = Math.min(FRAME_HEIGHTS.most, Math.max(FRAME_HEIGHTS.least, layout.height + 2 * MARGIN));
  return (
    <figure aria-label="Graph">
      <Card title="Graph" tools={tools} note={HINT} isFlush>
        <div
          ref={frame}
          className="graph-frame"
          style={{ height }}
          onPointerEnter={() => setFailingAtEntry(failingNow)}
          onPointerLeave={() => setFailingAtEntry(undefined)}
        >
          <div className="graph-content" style={{ transform }}>
            <Edges layout={layout} />
            {boxes.map(({ node, x, y }) => (
              <div key={node.key} className="graph-node" style={{ left: x, top: y, ...BOX }}>
                <GraphBox node={node} detail={detail} onUnfold={() => unfold(node)} />
              </div>
            ))}
          </div>
        </div>
      </Card>
      <figcaption className="unseen">The list of members below has the same, for the keyboard.</figcaption>
    </figure>
  );
}

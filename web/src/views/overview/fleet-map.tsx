import { type MouseEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { CELL_STATES, type CellState, stateRank } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import { goTo } from '../../client/address.ts';
import { cellPath } from '../../client/paths.ts';
import { ask, useAnswer, useViewpoint } from '../../client/use-answer.ts';
import type { TileGroup } from '../../engine/answers/cells/fleet-map.ts';
import type { Summary } from '../../engine/answers/overview/summary.ts';
import { named } from '../../engine/query/tree.ts';
import { count, plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { clearCanvas, usePalette, useSize } from '../../ui/measure.ts';
import { visible } from '../../ui/text.ts';
import { FormationLink, To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateBadge } from '../widgets/state-badge.tsx';
import { drawTiles, gridFor, LARGEST_PITCH } from './tiles.ts';

const MOST_IN_A_COLUMN = 60;
const TOOLTIP_WIDTH = 320;

function Tiles({ group: { formation, tiles } }: { group: TileGroup }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width } = useSize(canvas);
  const palette = usePalette();
  const viewpoint = useViewpoint();
  const [pointed, setPointed] = useState<number>();
  const formationId = formation?.id;
  const { data: cell } = useAnswer('tile', pointed === undefined ? null : { formationId, index: pointed });
  const { pitch, columns, height } = gridFor(tiles.length, width || TOOLTIP_WIDTH);

  useEffect(() => {
    const context = clearCanvas(canvas.current, { width, height });
    if (context) drawTiles(context, tiles, { pitch, columns, height }, palette);
  }, [tiles, width, pitch, columns, height, palette]);

  const indexAt = ({ nativeEvent: { offsetX, offsetY } }: MouseEvent): number =>
    Math.floor(offsetY / pitch) * columns + Math.min(columns - 1, Math.floor(offsetX / pitch));
  const open = async (event: MouseEvent): Promise<void> => {
    const found = await ask('tile', { formationId, index: indexAt(event) }, viewpoint);
    if (found) goTo(cellPath(found.id));
  };

  return (
    <div className="fleet-group" data-wide={tiles.length > MOST_IN_A_COLUMN || undefined}>
      <div className="row">
        {formation ? <FormationLink id={formation.id} name={formation.name} /> : <span>Other cells</span>}
        <To
          path="/cells"
          params={{ q: formation && named('formation', formation.id) }}
          className="muted"
          aria-label={`List ${plural(tiles.length, 'cell')}`}
        >
          {count(tiles.length)}
        </To>
      </div>
      <canvas
        ref={canvas}
        style={{ height }}
        onPointerMove={(event) => setPointed(indexAt(event))}
        onPointerLeave={() => setPointed(undefined)}
        onClick={open}
      />
      {cell && pointed !== undefined && (
        <div
          className="tooltip row"
          style={{
            left: Math.max(0, Math.min((pointed % columns) * pitch, width - TOOLTIP_WIDTH)),
            top: Math.floor(pointed / columns) * pitch + 20,
          }}
        >
          <span className="mono clipped">{visible(cell.id)}</span>
          <StateBadge state={cell.state} />
          <span className="muted clipped">{shownText(endWords(cell))}</span>
        </div>
      )}
    </div>
  );
}

function Swatch({ state }: { state: CellState }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  useEffect(() => {
    const context = clearCanvas(canvas.current, { width: 14, height: 14 });
    if (context) drawTiles(context, Uint8Array.of(stateRank(state)), gridFor(1, LARGEST_PITCH), palette);
  }, [state, palette]);
  return (
    <span className="badge">
      <canvas ref={canvas} />
      {state}
    </span>
  );
}

export function FleetMap({ summary }: { summary: Summary }): ReactNode {
  const { data: groups } = useAnswer('fleetMap', undefined);
  const legend = (
    <span className="legend row wrap push">
      {CELL_STATES.filter((state) => summary.cells[state]).map((state) => (
        <Swatch key={state} state={state} />
      ))}
    </span>
  );
  return (
    <Card title="Fleet, grouped by member name" tools={legend}>
      <div className="fleet-map">
        {groups?.map((group) => (
          <Tiles key={group.formation?.id ?? ''} group={group} />
        ))}
      </div>
    </Card>
  );
}

import { type ReactNode, useState } from 'react';
import type { Report } from '../../cellos/manifest/check.ts';
import { clip } from '../../lib/words.ts';
import { Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { ApplyCard } from './apply-card.tsx';
import { ConvertCard } from './convert-card.tsx';
import { DraftTree } from './draft-tree.tsx';
import { LiveCard } from './live-card.tsx';
import type { Source } from './source.ts';
import { useNamesake } from './use-namesake.ts';
import { Verdict } from './verdict.tsx';

interface ResultsProps {
  report: Report;
  file: Source['file'];
  onLine(line: number): void;
}

export function Results({ report: { documents, ...report }, file, onLine }: ResultsProps): ReactNode {
  const [chosen, setChosen] = useState(0);
  const index = Math.min(chosen, documents.length - 1);
  const checked = documents[index];
  const namesake = useNamesake(checked?.formation?.name);
  if (!checked) return null;
  const { formation, problems, text = '' } = checked;
  const obstacles = [...(file?.isUtf16 ? ['It is UTF-16.'] : []), ...report.obstacles];
  return (
    <>
      {obstacles.length > 0 && (
        <Notice tone="warn" title="cellctl would refuse the file as it is saved.">
          {obstacles.join(' ')} Once a document passes, Save file writes it alone, as plain UTF-8.
        </Notice>
      )}
      {documents.length > 1 && (
        <select
          className="field"
          aria-label="Document"
          value={index}
          onChange={({ target }) => setChosen(target.selectedIndex)}
        >
          {documents.map((document, index) => (
            <option key={index} value={index}>
              {`Document ${index + 1}: ${visible(clip(document.formation?.name ?? 'no formation', 60))}, `}
              {document.problems.length > 0 ? 'refused' : 'passes'}
            </option>
          ))}
        </select>
      )}
      <Verdict checked={checked} namesake={namesake} onLine={onLine} />
      {formation && (
        <>
          <DraftTree draft={formation} problems={problems} />
          <LiveCard namesake={namesake} document={formation.document} />
          {problems.length === 0 && !namesake.isTaken && (
            <ApplyCard
              name={formation.name}
              text={text}
              isNameFree={namesake.doubt === undefined}
              fileName={obstacles.length > 0 ? undefined : file?.name}
            />
          )}
          <ConvertCard document={formation.document} />
        </>
      )}
    </>
  );
}

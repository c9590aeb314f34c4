import type { ReactNode } from 'react';
import type { HostStory } from '../../engine/answers/network/network.ts';
import { count, plural } from '../../lib/words.ts';
import { Notice } from '../../ui/layout.tsx';
import { Time } from '../../ui/time.tsx';
import { LogLine } from '../widgets/log-line.tsx';
import { AddressChart } from './address-chart.tsx';
import { ChapterText } from './chapter-text.tsx';
import { DnssecTag } from './findings.tsx';

/** One hostname in one run. */
export function Story({ story: { chapters, chapterCount, hasGap } }: { story: HostStory }): ReactNode {
  return (
    <>
      {hasGap && <Notice tone="warn">Events were missed during this run, so changes may be missing.</Notice>}
      <div className="columns">
        <ol className="aligned">
          {chapterCount > chapters.length && (
            <LogLine>{plural(chapterCount - chapters.length, 'earlier answer')} not shown</LogLine>
          )}
          {chapters.map((chapter, index) => {
            const { seq, times, lastTime, failure, drift } = chapter;
            const isNews = !failure && drift?.dnssec !== chapters[index - 1]?.drift?.dnssec;
            return (
              <LogLine key={seq} of={chapter}>
                <ChapterText chapter={chapter} />
                {isNews && <DnssecTag outcome={drift?.dnssec} />}{' '}
                {times > 1 && (
                  <span className="muted">
                    Seen {count(times)} times, last at <Time value={lastTime} />.
                  </span>
                )}
              </LogLine>
            );
          })}
        </ol>
        <AddressChart chapters={chapters} />
      </div>
    </>
  );
}

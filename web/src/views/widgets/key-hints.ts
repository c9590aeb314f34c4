import { useAnswer } from '../../client/use-answer.ts';
import type { ListName, UnknownKey } from '../../engine/answers/events/keys.ts';
import { shownText } from './shown-text.tsx';

/** The filter's keys that nothing loaded has. The answer comes after the rows, and only for a filter that has a colon. */
export function useUnknownKeys(list: ListName, q: string): UnknownKey[] {
  const { answer, isBehind } = useAnswer('unknownKeys', q.includes(':') ? { list, q } : null, {
    isBackground: true,
  });
  return (q.includes(':') && !isBehind && answer) || [];
}

export function keyHintWords({ key, nearest }: UnknownKey): string {
  const others = nearest.map((known) => `${known}:`).join(' or ');
  return shownText(
    `Nothing loaded has ${key}:, so it was searched as text.${others && ` Did you mean ${others}?`}`,
  );
}

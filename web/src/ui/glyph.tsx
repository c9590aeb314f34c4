import type { LucideIcon } from 'lucide-react';
import { memo, type ReactNode, useLayoutEffect } from 'react';
import { Observable } from './observable.ts';
import { useObservable } from './use-observable.ts';

const inUse = new Observable<readonly LucideIcon[]>([]);

const idOf = (icon: LucideIcon): string => `glyph-${icon.displayName}`;

interface GlyphProps {
  icon: LucideIcon;
  /** Without a label, screen readers skip the icon. */
  label?: string;
  className?: string;
}

/** An icon as a `<use>` of `GlyphSheet`. Whole SVGs in every row would double a list's script time. */
export const Glyph = memo(function Glyph({ icon, label, className = '' }: GlyphProps): ReactNode {
  useLayoutEffect(() => {
    if (!inUse.get().includes(icon)) inUse.set([...inUse.get(), icon]);
  }, [icon]);
  return (
    <svg
      className={`lucide ${className}`}
      role="img"
      aria-label={label}
      aria-hidden={label ? undefined : true}
    >
      <use href={`#${idOf(icon)}`} />
    </svg>
  );
});

/** The icons that glyphs refer to. Render it once on the page. */
export const GlyphSheet = memo(function GlyphSheet(): ReactNode {
  return (
    <div hidden>
      {useObservable(inUse).map((Icon) => (
        <Icon key={idOf(Icon)} id={idOf(Icon)} size="100%" />
      ))}
    </div>
  );
});

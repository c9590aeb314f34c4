import { type ReactNode, type RefObject, useRef } from 'react';

interface EditorProps {
  box: RefObject<HTMLTextAreaElement | null>;
  text: string;
  faultyLine: number | undefined;
  onChange(text: string): void;
}

const LINE_HEIGHT = 20;

export function selectLine(box: HTMLTextAreaElement, line: number): void {
  const lines = box.value.split('\n', line);
  const end = lines.join('\n').length;
  box.focus();
  box.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
  box.scrollTop = line * LINE_HEIGHT - box.clientHeight / 2;
}

/** A plain text box, with line numbers and the faulty line marked behind it. */
export function Editor({ box, text, faultyLine, onChange }: EditorProps): ReactNode {
  const backdrop = useRef<HTMLDivElement>(null);
  const shown = text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const numbers = shown.split('\n').map((_, index) => index + 1);
  return (
    <div className="editor field mono" style={{ lineHeight: `${LINE_HEIGHT}px` }}>
      <div ref={backdrop} className="editor-backdrop" aria-hidden>
        {faultyLine !== undefined && <mark style={{ marginTop: (faultyLine - 1) * LINE_HEIGHT }} />}
        <pre>{numbers.join('\n')}</pre>
      </div>
      <textarea
        ref={box}
        aria-label="Manifest"
        placeholder="Paste or drop YAML or JSON"
        wrap="off"
        spellCheck={false}
        autoCapitalize="off"
        autoComplete="off"
        value={shown}
        onChange={({ target }) => onChange(target.value)}
        onScroll={({ currentTarget }) =>
          backdrop.current?.style.setProperty('top', `${-currentTarget.scrollTop}px`)
        }
      />
    </div>
  );
}

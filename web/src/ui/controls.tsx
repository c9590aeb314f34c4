import { useClipboard } from '@mantine/hooks';
import { Check, Copy, type LucideIcon, X } from 'lucide-react';
import { type ComponentProps, createContext, type ReactNode, use } from 'react';
import { visible } from './text.ts';
import './controls.css';

export type Tone = 'good' | 'bad' | 'warn' | 'busy' | 'accent' | 'quiet';

/** -1 inside a grid, whose own keys reach its rows, so that Tab skips their links and buttons. */
export const TabIndex = createContext<-1 | undefined>(undefined);

type ButtonProps = ComponentProps<'button'> & { icon?: LucideIcon };

export function Button({ icon: Icon, children, className = '', ...rest }: ButtonProps): ReactNode {
  return (
    <button type="button" className={`button ${className}`} tabIndex={use(TabIndex)} {...rest}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({ label, className = '', ...rest }: ButtonProps & { label: string }): ReactNode {
  return <Button className={`bare ${className}`} aria-label={label} title={label} {...rest} />;
}

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  options: readonly { value: Value; label: string; icon?: LucideIcon }[];
  onChange(value: Value): void;
}

export function Choice<Value>({ label, value, options, onChange }: ChoiceProps<Value>): ReactNode {
  return (
    <fieldset className="choice" aria-label={label}>
      {options.map(({ icon: Icon, ...option }) => (
        <button
          key={option.label}
          type="button"
          title={Icon && option.label}
          aria-label={Icon && option.label}
          aria-pressed={option.value === value}
          onClick={() => onChange(option.value)}
        >
          {Icon ? <Icon /> : option.label}
        </button>
      ))}
    </fieldset>
  );
}

/** How a state is shown. */
export interface Look {
  tone: Tone;
  icon: LucideIcon;
  title?: string;
}

type MarkProps = Partial<Look> & { children: ReactNode };

export function Tag({ tone = 'quiet', icon: Icon, title, children }: MarkProps): ReactNode {
  return (
    <span className="tag" data-tone={tone} title={title}>
      {Icon && <Icon />}
      {children}
    </span>
  );
}

/** A state as a colour, a shape and a word. */
export function Badge({ tone, icon: Icon, title, children }: MarkProps & Look): ReactNode {
  return (
    <span className="badge" data-tone={tone} title={title}>
      <Icon />
      {children}
    </span>
  );
}

export function CopyButton({ text, what, ...rest }: ButtonProps & { text: string; what: string }): ReactNode {
  const { copy, copied, error } = useClipboard();
  const label = error ? 'The browser refused to copy' : copied ? 'Copied' : `Copy ${what}`;
  return (
    <IconButton label={label} icon={error ? X : copied ? Check : Copy} onClick={() => copy(text)} {...rest} />
  );
}

/** A command to run elsewhere. The caller quotes its words. */
export function Command({ text }: { text: string }): ReactNode {
  return (
    <div className="field command row">
      <code className="fill lines">{visible(text)}</code>
      <CopyButton text={text} what="command" />
    </div>
  );
}

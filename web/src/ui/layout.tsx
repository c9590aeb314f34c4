import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { IconButton, type Tone } from './controls.tsx';
import './layout.css';

interface ViewProps {
  title: ReactNode;
  /** Beside the title: a filter, actions. */
  tools?: ReactNode;
  children: ReactNode;
}

/** A view whose content fills the space, as a list does. */
export function View({ title, tools, children }: ViewProps): ReactNode {
  return (
    <div className="view column fill">
      <div className="view-head row wrap">
        <h1 className="clipped">{title}</h1>
        {tools}
      </div>
      {children}
    </div>
  );
}

/** A view of cards that scrolls as a whole. `state` is that of the thing it shows, for scripts. */
export function PageView({ children, state, ...head }: ViewProps & { state?: string }): ReactNode {
  return (
    <View {...head}>
      <div className="view-body" data-state={state}>
        <div className="stack">{children}</div>
      </div>
    </View>
  );
}

interface CardProps extends ViewProps {
  /** A remark at the end of the card's head. */
  note?: ReactNode;
  /** The content runs to the card's edges. */
  isFlush?: boolean;
}

export function Card({ title, tools, note, isFlush, children }: CardProps): ReactNode {
  return (
    <section className="card">
      <div className="card-head row wrap">
        <h2 className="clipped">{title}</h2>
        {tools}
        {note && <span className="muted push">{note}</span>}
      </div>
      {isFlush ? children : <div className="stack">{children}</div>}
    </section>
  );
}

export function Facts({ children }: { children: ReactNode }): ReactNode {
  return <dl className="facts">{children}</dl>;
}

/** Left out when there is nothing to say. */
export function Fact({ name, children }: { name: ReactNode; children: ReactNode }): ReactNode {
  if (children === undefined || children === null || children === false || children === '') return null;
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

interface MessageProps {
  tone?: Tone;
  icon?: LucideIcon;
  title?: ReactNode;
  children?: ReactNode;
}

const TONE_ICONS: Partial<Record<Tone, LucideIcon>> = {
  bad: CircleAlert,
  warn: TriangleAlert,
  good: CircleCheck,
};

interface NoticeProps extends MessageProps {
  actions?: ReactNode;
  onDismiss?(): void;
  /** For text that keeps changing, and would move the view if it sometimes wrapped. */
  isOneLine?: boolean;
}

export function Notice(props: NoticeProps): ReactNode {
  const { tone = 'quiet', icon: Icon = TONE_ICONS[tone] ?? Info, title, children, actions } = props;
  return (
    <div className="notice row wrap" data-tone={tone}>
      <Icon />
      <div className="notice-text wrapped" data-one-line={props.isOneLine || undefined}>
        {title && <strong>{title} </strong>}
        {children}
      </div>
      {actions}
      {props.onDismiss && <IconButton icon={X} label="Dismiss" onClick={props.onDismiss} />}
    </div>
  );
}

/** Stands in for content: it says what is going on, and what to do next. */
export function Empty({
  tone = 'quiet',
  icon: Icon = TONE_ICONS[tone] ?? Info,
  title,
  children,
}: MessageProps): ReactNode {
  return (
    <div className="empty" data-tone={tone}>
      <Icon />
      <div className="empty-title">{title}</div>
      {children}
    </div>
  );
}

interface DialogProps {
  label: string;
  /** The heading, if it is not the label. With `null`, the content fills the dialog. */
  title?: string | null;
  onClose(): void;
  children: ReactNode;
}

/** A modal that is open for as long as it is rendered. */
export function Dialog({ label, title = label, onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    dialog.current?.querySelector('input')?.focus();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: Esc closes a dialog by itself
    <dialog
      ref={dialog}
      className="dialog"
      aria-label={label}
      // `close` comes some time after Esc, and would shut a dialog that the next key had opened.
      onCancel={onClose}
      onClose={onClose}
      onClick={({ target, currentTarget }) => {
        if (target === currentTarget) onClose();
      }}
    >
      {title === null ? (
        children
      ) : (
        <div className="stack">
          <div className="row">
            <h2>{title}</h2>
            <IconButton className="push" icon={X} label="Close" onClick={onClose} />
          </div>
          {children}
        </div>
      )}
    </dialog>
  );
}

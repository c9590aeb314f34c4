import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../ui/controls.tsx';
import './panel.css';

interface PanelProps {
  /** Goes into the close button's label. */
  name: string;
  title: ReactNode;
  tools?: ReactNode;
  /** The content is incomplete, or still answers an earlier question. */
  isBusy: boolean;
  onClose(): void;
  children: ReactNode;
}

/** An analysis of a list, which stands above its rows. */
export function Panel({ name, title, tools, isBusy, onClose, children }: PanelProps): ReactNode {
  return (
    <section className="panel" aria-busy={isBusy}>
      <div className="panel-head">
        <h2 className="clipped">{title}</h2>
        <div className="row wrap">{tools}</div>
        <IconButton icon={X} label={`Close the ${name}`} onClick={onClose} />
      </div>
      {children}
    </section>
  );
}

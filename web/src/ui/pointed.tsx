import { type ComponentProps, createContext, type ReactNode, use, useState } from 'react';

const IsPointed = createContext(false);

/** An element that tells `WhenPointed` inside it whether the pointer is over it. */
export function Pointable({ children, ...rest }: ComponentProps<'div'>): ReactNode {
  const [isPointed, setPointed] = useState(false);
  return (
    <div {...rest} onPointerEnter={() => setPointed(true)} onPointerLeave={() => setPointed(false)}>
      <IsPointed value={isPointed}>{children}</IsPointed>
    </div>
  );
}

/** For a row's own buttons: hiding them with CSS would still build one for every row. */
export function WhenPointed({ children }: { children: ReactNode }): ReactNode {
  return use(IsPointed) && children;
}

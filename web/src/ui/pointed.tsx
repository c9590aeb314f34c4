import { createContext, type ReactNode, use } from 'react';

/** Whether the pointer is over the row. */
export const IsPointed = createContext(false);

/** For a row's own buttons: hiding them with CSS would still build one for every row. */
export function WhenPointed({ children }: { children: ReactNode }): ReactNode {
  return use(IsPointed) && children;
}

// The browser restores the scroll and the focus only for a document that scrolls as a whole and is
// there at once. A view scrolls inside the page, and its content comes later from the engine.
import { onAddress } from '../client/address.ts';
import { isReturn } from '../ui/kept-for-back.ts';

const SCROLLER = '#view :is(.view-body, .timeline)';
const FOCUSABLE = '#view :is(a, button, input, summary, [tabindex])';
const READER_ACTS = ['wheel', 'pointerdown', 'keydown'];

/** Where the reader was in a view. Its elements are made anew on the way back, so they are known by name. */
interface Place {
  scrollTop: number;
  scrollHeight: number;
  /** `rank` tells apart the elements that share the name. */
  focus?: { name: string; rank: number };
  openSummaries: string[];
}

const all = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];
const nameOf = (element: Element): string =>
  `${element.tagName} ${element.ariaLabel ?? element.getAttribute('href') ?? element.textContent}`;
const allNamed = (name: string): HTMLElement[] => all(FOCUSABLE).filter((one) => nameOf(one) === name);

function currentPlace(): Place {
  const { scrollTop = 0, scrollHeight = 0 } = document.querySelector(SCROLLER) ?? {};
  const focused = document.querySelector<HTMLElement>(`${FOCUSABLE}:focus`);
  const focus = focused && { name: nameOf(focused), rank: allNamed(nameOf(focused)).indexOf(focused) };
  const openSummaries = all('#view details[open] > summary').map(nameOf);
  return { scrollTop, scrollHeight, focus: focus ?? undefined, openSummaries };
}

/** Goes back to the place step by step as the view fills, until all is as it was or the reader takes over. */
function returnTo({ scrollTop, scrollHeight, focus, openSummaries }: Place, ending: AbortController): void {
  let filledHeight = 0;
  let wanted = focus;
  const observer = new MutationObserver(() => {
    for (const summary of openSummaries.flatMap(allNamed)) summary.parentElement?.setAttribute('open', '');
    const scroller = document.querySelector(SCROLLER);
    if (scroller && scroller.scrollHeight !== filledHeight) scroller.scrollTop = scrollTop;
    filledHeight = scroller?.scrollHeight ?? 0;
    const element = wanted && allNamed(wanted.name)[wanted.rank];
    element?.focus({ preventScroll: true });
    if (element) wanted = undefined;
    if (!wanted && filledHeight >= scrollHeight) ending.abort();
  });
  observer.observe(document.body, { childList: true, subtree: true });
  ending.signal.addEventListener('abort', () => observer.disconnect());
  for (const type of READER_ACTS) addEventListener(type, () => ending.abort(), ending);
}

/** The inspector narrows the view, and the cards above what was clicked grow taller. Scroll by as much. */
function holdInPlace({ target }: MouseEvent): void {
  if (!(target instanceof Element) || document.querySelector('aside')) return;
  const held = target.closest('[role=row]') ?? target;
  const { top } = held.getBoundingClientRect();
  requestAnimationFrame(() => {
    if (document.querySelector('aside'))
      held.closest(SCROLLER)?.scrollBy(0, held.getBoundingClientRect().top - top);
  });
}

/** Keeps the reader's place through Back and Forward, and when the inspector opens. */
export function keepPlaces(): void {
  const places = new Map<string, Place>();
  let shown = '';
  let returning = new AbortController();
  // This hears of a new address before React does, so the page still shows the old one.
  onAddress((address) => {
    returning.abort();
    returning = new AbortController();
    places.set(shown, currentPlace());
    shown = address;
    const place = isReturn() && places.get(address);
    if (place) returnTo(place, returning);
  });
  addEventListener('click', holdInPlace, { capture: true });
}

import { atom } from 'nanostores';

/** What the address bar needs of the browser. */
export type Browser = Pick<Window, 'addEventListener'> & {
  location: Pick<Location, 'pathname' | 'search'>;
  history: Pick<History, 'pushState' | 'replaceState'>;
};

// In case the page never hears of the release.
export const LONGEST_DELAY_MS = 1000;

/**
 * The one owner of the page's address. While a key or the pointer is down, the page moves at once
 * and the browser is told at the release: it ignores a page that changes its address hundreds of times.
 */
export class AddressBar {
  readonly #browser: Browser;
  readonly #address = atom('');
  #isReturn = false;
  #isPressed = false;
  /** Set while the browser has yet to be told of the address. */
  #delay: ReturnType<typeof setTimeout> | undefined;

  constructor(browser: Browser) {
    this.#browser = browser;
    this.#show(this.#inBrowser());
    browser.addEventListener('popstate', () => this.#show(this.#inBrowser(), true));
    // Browsers announce neither call, and a script that drives the page may make them too.
    for (const method of ['pushState', 'replaceState'] as const) {
      const write = browser.history[method].bind(browser.history);
      browser.history[method] = (...args): void => {
        write(...args);
        this.#show(this.#inBrowser());
      };
    }
    for (const type of ['keydown', 'keyup', 'pointerdown', 'pointerup', 'pointercancel']) {
      browser.addEventListener(type, this.#followPress, { capture: true });
    }
    browser.addEventListener('blur', this.#followPress);
  }

  /** The path and the query. */
  readonly get = this.#address.get;

  /** Back or Forward led to this address. */
  get isReturn(): boolean {
    return this.#isReturn;
  }

  readonly listen = this.#address.listen;

  push(address: string): void {
    // Back must lead to what was last shown.
    this.#tellBrowser();
    this.#browser.history.pushState(null, '', address);
  }

  replace(address: string): void {
    if (!this.#isPressed) {
      this.#browser.history.replaceState(null, '', address);
      return;
    }
    this.#show(address, false, setTimeout(this.#tellBrowser, LONGEST_DELAY_MS));
  }

  #inBrowser(): string {
    const { pathname, search } = this.#browser.location;
    return pathname + search;
  }

  #show(address: string, isReturn = false, delay?: ReturnType<typeof setTimeout>): void {
    clearTimeout(this.#delay);
    this.#delay = delay;
    this.#isReturn = isReturn;
    this.#address.set(address);
  }

  readonly #tellBrowser = (): void => {
    if (this.#delay !== undefined) this.#browser.history.replaceState(null, '', this.get());
  };

  readonly #followPress = ({ type }: Event): void => {
    this.#isPressed = type.endsWith('down');
    if (!this.#isPressed) this.#tellBrowser();
  };
}

type KeyPress = Pick<
  KeyboardEvent,
  'key' | 'code' | 'keyCode' | 'isComposing' | 'shiftKey' | 'altKey' | 'ctrlKey' | 'metaKey'
>;

// In Safari, the Enter that ends an input method's composition has this code but not `isComposing`.
const IME_KEY_CODE = 229;
const NON_LATIN_LETTER = /^(?!\p{Script=Latin})[\p{L}\p{M}]+$/u;
const SYMBOL = /^[^\p{L}\d\s]$/u;
const US_SYMBOLS: Readonly<Record<string, string>> = {
  BracketLeft: '[{',
  BracketRight: ']}',
  Slash: '/?',
  Comma: ',<',
  Period: '.>',
};

/** The key belongs to an input method, which is building a word with it. */
export function isComposing({ isComposing, keyCode }: Pick<KeyPress, 'isComposing' | 'keyCode'>): boolean {
  return isComposing || keyCode === IME_KEY_CODE;
}

/** What was typed, whatever Caps Lock says. On a layout with no Latin letters, what a US keyboard has in that place. */
export function keyOf({ key, code, shiftKey }: KeyPress): string {
  const isForeign = NON_LATIN_LETTER.test(key);
  const letter = (isForeign ? /^Key([A-Z])$/.exec(code) : /^([a-z])$/i.exec(key))?.[1];
  if (letter) return shiftKey ? letter.toUpperCase() : letter.toLowerCase();
  return (isForeign ? US_SYMBOLS[code]?.[Number(shiftKey)] : undefined) ?? key;
}

/** Many layouts need Option or AltGr for a symbol, and Windows reports AltGr as Ctrl and Alt. */
export function hasCommandKey({ key, altKey, ctrlKey, metaKey }: KeyPress): boolean {
  return metaKey || (altKey ? !SYMBOL.test(key) : ctrlKey);
}

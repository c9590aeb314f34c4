import { masked } from '../../cellos/masking.ts';
import { visible } from '../../ui/text.ts';

/** Outside text that may hold a credential or an e-mail address. */
export const shownText = (text: string): string => visible(masked(text));

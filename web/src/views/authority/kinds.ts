import { Bot, Globe, type LucideIcon, Server, User } from 'lucide-react';
import type { Root } from '../../cellos/principal.ts';

export const KINDS: Record<Root['kind'] | 'delegate', { icon: LucideIcon; words: string }> = {
  operator: { icon: User, words: 'human operator' },
  platform: { icon: Server, words: 'platform' },
  federated: { icon: Globe, words: 'federated' },
  delegate: { icon: Bot, words: 'delegate' },
};

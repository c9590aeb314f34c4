import { Bot, Globe, KeyRound, type LucideIcon, Server, User } from 'lucide-react';
import type { RootKind } from '../../cellos/actor.ts';

export const KINDS: Record<RootKind | 'delegate', { icon: LucideIcon; words: string }> = {
  operator: { icon: User, words: 'human operator' },
  token: { icon: KeyRound, words: 'every caller with the API token' },
  platform: { icon: Server, words: 'platform' },
  federated: { icon: Globe, words: 'federated' },
  delegate: { icon: Bot, words: 'delegate' },
};

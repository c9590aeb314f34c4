import { Bot, Building2, CornerDownRight, Globe, IdCard, KeyRound, Server, User } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RanFor, RootKind } from '../../cellos/authority/actor.ts';

export const KINDS: Record<RootKind | RanFor | 'delegate', { icon: ReactNode; words: string }> = {
  operator: { icon: <User />, words: 'human operator' },
  token: { icon: <KeyRound />, words: 'every caller with the API token' },
  platform: { icon: <Server />, words: 'platform' },
  federated: { icon: <Globe />, words: 'federated' },
  tenant: { icon: <Building2 />, words: 'tenant' },
  role: { icon: <IdCard />, words: 'role' },
  parent: { icon: <CornerDownRight />, words: 'parent run' },
  delegate: { icon: <Bot />, words: 'delegate' },
};

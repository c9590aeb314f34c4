import { Monitor, Moon, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { Choice } from '../ui/controls.tsx';
import { theme, zone } from '../ui/preferences.ts';
import { useObservable } from '../ui/use-observable.ts';

const THEMES = [
  { value: 'system', label: 'Theme of the system', icon: Monitor },
  { value: 'light', label: 'Light theme', icon: Sun },
  { value: 'dark', label: 'Dark theme', icon: Moon },
] as const;

const ZONES = [
  { value: 'local', label: 'Local' },
  { value: 'utc', label: 'UTC' },
] as const;

export function PreferenceSwitches(): ReactNode {
  return (
    <>
      <Choice label="Theme" options={THEMES} value={useObservable(theme)} onChange={theme.set} />
      <Choice label="Time zone" options={ZONES} value={useObservable(zone)} onChange={zone.set} />
    </>
  );
}

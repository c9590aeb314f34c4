import type { Place } from '../../cellos/runs/places.ts';
import type { Project } from '../../cellos/runs/project.ts';
import { allOf, named, namedOrAbsent, type Query } from './tree.ts';

export const projectQuery = ({ platform, tenant, label }: Project): Query =>
  allOf(
    namedOrAbsent('platform', platform),
    namedOrAbsent('tenant', tenant),
    namedOrAbsent('project', label),
  );

export const placeQuery = ({ field, name, value }: Place): Query =>
  field === 'cell' ? named('cell-like', value) : named(field, field === 'label' ? `${name}=${value}` : value);

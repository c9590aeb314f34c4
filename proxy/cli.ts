#!/usr/bin/env node
import { main } from './main.ts';

main(async (bundleDir) => (await import('./page.ts')).builtPage(bundleDir));

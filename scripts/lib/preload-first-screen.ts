import type { HtmlTagDescriptor, Plugin, Rolldown } from 'vite';

const MOUNT = /[/\\]app[/\\]mount\.tsx$/;
const WORKER = /assets\/worker-[\w-]+\.js/;

function link(file: string, attrs: HtmlTagDescriptor['attrs']): HtmlTagDescriptor {
  return { tag: 'link', injectTo: 'head', attrs: { ...attrs, href: `/${file}` } };
}

function linksFor(bundle: Rolldown.OutputBundle): HtmlTagDescriptor[] {
  const mount = Object.values(bundle).find(
    (file) => file.type === 'chunk' && file.moduleIds.some((id) => MOUNT.test(id)),
  );
  const entry = Object.values(bundle).find((file) => file.type === 'chunk' && file.isEntry);
  const worker = entry?.type === 'chunk' && WORKER.exec(entry.code)?.[0];
  if (mount?.type !== 'chunk' || !worker)
    throw new Error('The build has no mount or worker script to preload.');
  const styles = [...(mount.viteMetadata?.importedCss ?? [])];
  return [
    // The worker finds its script in the cache. Firefox would refuse `prefetch` under our CSP.
    ...[worker, mount.fileName, ...mount.imports.filter((file) => file !== entry.fileName)].map((file) =>
      link(file, { rel: 'modulepreload', crossorigin: true }),
    ),
    ...styles.map((file) => link(file, { rel: 'preload', as: 'style', crossorigin: true })),
  ];
}

/** Names in the HTML what the entry script will ask for, so that it loads a round trip sooner. */
export function preloadFirstScreen(): Plugin {
  return {
    name: 'preload-first-screen',
    apply: 'build',
    transformIndexHtml: { order: 'post', handler: (_html, { bundle }) => bundle && linksFor(bundle) },
  };
}

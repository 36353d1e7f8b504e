import { build, type Plugin, type Rolldown } from 'vite';
import { wgsl } from './wgsl-plugin.js';

const QUERY = '?script';

/** Makes `import text from './entry.ts?script'` give that module and all it imports as the text of one script. */
function scriptText(): Plugin {
  return {
    name: 'script-text',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(QUERY)) return undefined;
      const built = await build({
        configFile: false,
        logLevel: 'warn',
        build: {
          write: false,
          target: 'es2022',
          lib: { entry: id.slice(0, -QUERY.length), formats: ['iife'], name: 'script' },
        },
      });
      const [{ code, moduleIds }] = (built as Rolldown.RolldownOutput[])[0].output;
      for (const file of moduleIds) if (!file.startsWith('\0')) this.addWatchFile(file);
      return { code: `export default ${JSON.stringify(code)};`, moduleType: 'js' };
    },
  };
}

/** What Vite needs to load the library's source. */
export const sourcePlugins = (): Plugin[] => [wgsl(), scriptText()];

import { createRequire } from 'node:module';
import { dirname, extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '@gnomon-ode/core';
import { decodeText } from '@gnomon-ode/tableaus/internal';
import { build, stop, transform, type BuildFailure, type Loader, type Plugin } from 'esbuild';
import { readInput } from './paths.js';

const SOURCE: RegExp = /\.[cm]?[jt]s$/i;
const OWN_PACKAGES: RegExp = /^(gnomon-ode(\/|$)|@gnomon-ode\/)/;

/** The copy of the library that this command runs on: classes match, and no install is needed. */
function ownCopy(specifier: string): string | undefined {
  try {
    // Before Node 20.19, `require` finds the CommonJS build, which is a second copy.
    return OWN_PACKAGES.test(specifier)
      ? createRequire(import.meta.url)
          .resolve(specifier)
          .replace(/\.cjs$/, '.js')
      : undefined;
  } catch {
    return undefined;
  }
}

/** Leaves installed packages to Node, under their full paths. */
const packagesStayOutside: Plugin = {
  name: 'packages',
  setup(bundler) {
    bundler.onResolve(
      { filter: /^[^./]/ },
      async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || kind === 'entry-point') return undefined;
        const own = ownCopy(path);
        const found =
          own ??
          (await bundler.resolve(path, { kind, resolveDir, importer, pluginData: true })).path;
        const installed = /[\\/]node_modules[\\/].*\.([cm]?js|node)$/.test(found);
        if (own === undefined && !installed) return undefined;
        return {
          path: kind === 'require-call' ? found : pathToFileURL(found).href,
          external: true,
        };
      },
    );
  },
};

/** Each file keeps its own place, so that it finds the data beside it. */
const filesKeepTheirPlace: Plugin = {
  name: 'places',
  setup(bundler) {
    bundler.onLoad({ filter: /\.[cmCM]?[jtJT][sS]$/ }, async ({ path }) => {
      const loader: Loader = /ts$/i.test(path) ? 'ts' : 'js';
      const contents = decodeText(readInput(path), path);
      if (!/import\.meta|__dirname|__filename/.test(contents)) return { contents, loader };
      const places = {
        'import.meta.url': pathToFileURL(path).href,
        'import.meta.dirname': dirname(path),
        'import.meta.filename': path,
        __dirname: dirname(path),
        __filename: path,
      };
      const define = Object.fromEntries(
        Object.entries(places).map(([name, place]) => [name, JSON.stringify(place)]),
      );
      return transform(contents, { loader, define, sourcefile: path, sourcemap: 'inline' }).then(
        ({ code }) => ({ contents: code, loader: 'js' }),
        // The bundler will find the same fault, and say where it is.
        () => ({ contents, loader }),
      );
    });
  },
};

function refusal(file: string, { errors: [first] }: BuildFailure): InputError {
  if (first.detail instanceof InputError) return first.detail;
  const { location, text } = first;
  if (location === null) return new InputError(file, text);
  const where = `${location.file}:${location.line}:${location.column + 1}`;
  return new InputError(where, `${text}\n  ${location.lineText.trim().slice(0, 200)}`);
}

/**
 * A problem file and its neighbours as one JavaScript module. They are compiled first, because a
 * loader hook would slow every typed-array loop of the process.
 */
export async function compileProblem(file: string): Promise<{ code: string; map: string }> {
  if (!SOURCE.test(extname(file))) {
    throw new InputError(file, 'a problem file is a .ts, .js or .mjs module.');
  }
  readInput(file);
  const path = resolve(file);
  const banner = `import { createRequire as __gnomonRequire } from 'node:module'; const require = __gnomonRequire(${JSON.stringify(path)});`;
  try {
    const { outputFiles } = await build({
      entryPoints: [path],
      outfile: 'problem.compiled.js',
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      conditions: [],
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      banner: { js: banner },
      plugins: [packagesStayOutside, filesKeepTheirPlace],
    });
    const [map, code] = outputFiles.map(({ text }) => text);
    return { code, map };
  } catch (error) {
    throw 'errors' in (error as Error) ? refusal(file, error as BuildFailure) : error;
  } finally {
    await stop();
  }
}

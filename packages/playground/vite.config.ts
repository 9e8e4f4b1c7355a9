import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const here: string = fileURLToPath(new URL('.', import.meta.url));

export default defineConfig({
  // The page works from any folder of any static host.
  base: './',
  // Plugins apply to the page alone. The worker has no DOM, and so keeps linkedom.
  plugins: [
    {
      name: 'native-dom',
      enforce: 'pre',
      resolveId: (id) => (id === 'linkedom' ? `${here}src/native-dom.ts` : undefined),
    },
  ],
  resolve: {
    alias: [
      { find: /^@gnomon-ode\/([a-z]+)\/internal$/, replacement: `${here}../$1/src/internal.ts` },
      { find: /^gnomon-ode$/, replacement: `${here}../gnomon/src/index.ts` },
      { find: '#inversify', replacement: `${here}../gnomon/src/inversify/eager.ts` },
      { find: /^@?gnomon-ode\/([a-z]+)$/, replacement: `${here}../$1/src/index.ts` },
    ],
  },
  // The page offers every method anyway, and looking for unused code takes a third of the build.
  worker: { format: 'es', rollupOptions: { treeshake: false } },
  build: {
    target: 'es2022',
    reportCompressedSize: false,
    chunkSizeWarningLimit: 2000,
    rollupOptions: { treeshake: false },
  },
});

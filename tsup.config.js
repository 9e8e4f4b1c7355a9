import { defineConfig } from 'tsup';
import { bundleSettings, entriesOf, publishedPackages } from './scripts/packages.mjs';

// One entry for each package. They share chunks, so that a class exists once.
export default defineConfig({
  ...bundleSettings,
  entry: Object.assign({}, ...publishedPackages.map((name) => entriesOf(name, name))),
  dts: true,
});

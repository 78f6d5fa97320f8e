export default {
  // Besides those that package.json and the Jest configuration name.
  entry: [
    'infra/cdk/app.ts',
    'scripts/{check-package,dev,run}.js',
    'src/console/{main.tsx,vite.config.ts}',
    // Started or loaded by their path.
    'scripts/bench/rival.ts',
    'test/support/pool.ts',
  ],
  project: ['{src,test,scripts,infra}/**/*.{ts,tsx,js}'],
  // Generated.
  ignore: ['src/client/schema.ts'],
  ignoreBinaries: ['mvn'],
  // Only their files are used: by src/http/pages.ts, a style sheet and src/domain/evidence/mailbox.ts.
  ignoreDependencies: ['swagger-ui-dist', '@fontsource-variable/inter', 'email-providers'],
};

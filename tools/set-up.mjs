// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

const SETTINGS = /^(package.*\.json|tsconfig\.json|vite\..+\.config\.ts)$/;

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const within = (folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`)];

function renew(outputs, inputs, command) {
  if (Math.min(...outputs.map(changed)) >= Math.max(...inputs.map(changed))) return;
  execSync(command, { stdio: 'inherit' });
}

// As `prepare`, this runs inside an install.
if (process.env.npm_lifecycle_event !== 'prepare') {
  const install = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  renew(['node_modules/.package-lock.json'], ['package-lock.json'], install);
}
renew(
  ['dist/lib/cli.js', 'dist/types/index.d.ts', 'dist/site/index.html'],
  [...within('src'), ...within('assets'), ...readdirSync('.').filter((name) => SETTINGS.test(name))],
  'npm run build',
);

// Lets a command work in a new clone. With `--tests`, it installs test/package.json too.
import { ensurePackages, ensureTestPackages } from './packages.js'

if (process.argv.includes('--tests')) await ensureTestPackages()
else ensurePackages()

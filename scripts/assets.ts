// Rebuilds the editor for the example site, so that `npm start` shows a change to it at once.
import { assets } from '../src/cli/assets.ts'
import { buildEditor } from './editor.ts'

await buildEditor('dist/admin')
await assets()

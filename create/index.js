#!/usr/bin/env node
// `npm create flexedge` runs this, which is `flexedge init` for a site that depends on the registry's package.
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

const require = createRequire(import.meta.url)
const manifest = require.resolve('flexedge/package.json')
const command = join(dirname(manifest), require(manifest).bin.flexedge)
const { flexedge } = require('./package.json').dependencies

process.argv.splice(1, 1, command, 'init', '--from', flexedge)
await import(pathToFileURL(command).href)

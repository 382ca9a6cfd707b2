// For `createWorker({ sync: githubSync })`. Later modules are imported from `flexedge/modules/<name>` alone.
export { githubSync } from '../modules/sync/index.ts'
export * from './exports/core.ts'

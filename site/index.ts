import { createWorker } from 'flexedge'
import { site } from './site.ts'

export default createWorker(site)

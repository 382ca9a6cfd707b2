import { createWorker } from 'flexedge'
import { pageWith } from './content-site.ts'

export default createWorker({ templates: [pageWith([])] })

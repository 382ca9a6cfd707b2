import { createWorker } from 'flexedge'
import { templates } from './templates/index.ts'

export default createWorker({ templates })

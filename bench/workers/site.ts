import { createWorker } from 'flexedge'
import { definition } from './definition.ts'

export default createWorker(definition)

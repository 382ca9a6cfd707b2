import worker from './blog.ts'
import { metered } from './meter.ts'

export default metered(worker)

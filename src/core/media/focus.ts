import * as v from 'valibot'

const share = v.pipe(v.number(), v.minValue(0), v.maxValue(1))

export const focusSchema = v.object({ x: share, y: share })

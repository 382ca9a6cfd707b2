const READERS = Symbol('readers')

interface Holder {
  [READERS]?: Map<string, () => unknown>
}

/**
 * One getter for each name, whatever the object. V8 keeps getters with long-lived data, so a closure
 * there would carry a whole request through every minor collection.
 */
const descriptors = new Map<string, PropertyDescriptor>()

function descriptorFor(name: string): PropertyDescriptor {
  const descriptor = descriptors.get(name) ?? {
    enumerable: true,
    get(this: Holder): unknown {
      return this[READERS]?.get(name)?.()
    },
  }
  descriptors.set(name, descriptor)
  return descriptor
}

/** Gives an object a property whose value is made on first use. */
export function defineLazy(target: object, name: string, make: () => unknown): void {
  const holder: Holder = target
  if (!holder[READERS]) Object.defineProperty(holder, READERS, { value: new Map() })
  let value: unknown
  holder[READERS]?.set(name, () => (value ??= make()))
  Object.defineProperty(holder, name, descriptorFor(name))
}

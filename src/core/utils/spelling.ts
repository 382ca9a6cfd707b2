const withOneLess = (word: string): string[] => [
  word,
  ...Array.from(word, (_, at) => word.slice(0, at) + word.slice(at + 1)),
]

/** The first name that differs from the given one by case, or by a letter more, less, changed or swapped. */
export const nearestName = (given: string, names: Iterable<string>): string | undefined =>
  [...names].find(
    (name) =>
      Math.abs(name.length - given.length) < 2 &&
      Math.min(name.length, given.length) > 1 &&
      withOneLess(name.toLowerCase()).some((each) =>
        withOneLess(given.toLowerCase()).includes(each),
      ),
  )

/** To end a message with. Empty where no name is near. */
export function didYouMean(given: string, names: Iterable<string>): string {
  const meant = nearestName(given, names)
  return meant ? ` (did you mean "${meant}"?)` : ''
}

interface Size {
  readonly width: number;
  readonly height: number;
}

const GAP = 28;
/** Width to height, as of a screen. */
const PROPORTION = 1.6;

/** Places boxes in rows, the tallest first, at least `least` wide. Positions count from the first box's corner. */
export function shelve<T extends Size>(
  boxes: readonly T[],
  least: number,
): Size & { readonly places: ReadonlyMap<T, { left: number; top: number }> } {
  const area = boxes.reduce((sum, { width, height }) => sum + (width + GAP) * (height + GAP), 0);
  const limit = Math.max(least, Math.sqrt(area * PROPORTION));
  const places = new Map<T, { left: number; top: number }>();
  let [left, top, width, height] = [0, 0, 0, 0];
  for (const box of boxes.toSorted((a, b) => b.height - a.height)) {
    if (left > 0 && left + box.width > limit) [left, top] = [0, height + GAP];
    places.set(box, { left, top });
    [width, height] = [Math.max(width, left + box.width), Math.max(height, top + box.height)];
    left += box.width + GAP;
  }
  return { places, width, height };
}

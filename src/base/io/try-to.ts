/** For steps whose failure must not hide the outcome that the user needs to hear of. */
export function tryTo(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

import { type RefObject, useLayoutEffect, useState } from 'react';

/** The width inside an element's scroll bar. It is known before the first paint. */
export function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const measured = element.current;
    if (!measured) return;
    // An element that is hidden has no width, and keeps its layout for when it returns.
    const measure = (): void => setWidth((last) => measured.clientWidth || last);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(measured);
    return () => observer.disconnect();
  }, [element]);
  return width;
}

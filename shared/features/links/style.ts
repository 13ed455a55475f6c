/** The look of a link's pages. They load no file of their own, so it stands in each. */
export const STYLE = `
:root { color-scheme: light dark; --line: #8883; --sunken: light-dark(#f4f4f2, #26292a) }
body {
  max-width: 66rem; margin: 0 auto; padding: 0 1rem 3rem; font: 15px/1.5 system-ui, sans-serif;
  background: light-dark(#fff, #1b1d1e); color: light-dark(#1c1917, #e4e4e2)
}
header { display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: center; padding: 1.25rem 0 }
h1 { flex: 1 1 12rem; margin: 0; font-size: 1.15rem }
a, h1 { color: inherit; overflow-wrap: anywhere }
ul { margin: 0; padding: 0; list-style: none }
ul:not(.tiles) li { display: flex; justify-content: space-between; gap: 1rem; padding: .5rem 0; border-top: 1px solid var(--line) }
input, button, .button {
  display: inline-block; padding: .4rem .9rem; border: 1px solid #8888; border-radius: 6px; font: inherit; text-decoration: none
}
button, .main { border-color: #0f766e; background: #0f766e; color: #fff; font-weight: 600 }
.dim, .badge { color: light-dark(#57534e, #b5b6b3) }
.badge { font-size: 1.1rem; font-weight: 650; letter-spacing: .04em }
.stage, .face { display: flex; align-items: center; justify-content: center; border-radius: 10px; background: var(--sunken) }
.stage { min-height: 40vh; padding: 1rem }
.stage img, .stage video { max-width: 100%; max-height: 78vh; border-radius: 4px; box-shadow: 0 1px 6px #0003 }
.stage audio { width: min(100%, 32rem) }
.stage pre { flex: 1; align-self: start; margin: 0; font-size: .85rem; white-space: pre-wrap; overflow-wrap: anywhere }
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(11rem, 42%), 1fr)); gap: 1rem; font-size: .85rem }
.tiles a { text-decoration: none }
.face { aspect-ratio: 4 / 3; margin-bottom: .35rem; overflow: hidden }
.face img { width: 100%; height: 100%; object-fit: cover }
`;

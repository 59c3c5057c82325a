/** The style sheet of `report.html`: light and dark on a screen, and black on white on paper. */
export const STYLE = `
:root { --ink: #1c2128; --soft: #59636e; --line: #d8dde3; --wash: #f5f6f8; --paper: #fff; --link: #0b57b0;
  --green: #14683a; --blue: #1b519e; --amber: #855400; --violet: #67399f; --red: #b3261e; --hue: var(--soft);
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --ink: #e3e7ec; --soft: #9ba6b2; --line: #333b45; --wash: #1b2027; --paper: #12161b;
    --link: #86b7f7; --green: #6fd39a; --blue: #86b7f7; --amber: #e8b85c; --violet: #c4a3f0; --red: #f2867e; }
}
.redundant { --hue: var(--green); } .not-redundant { --hue: var(--blue); }
.unknown { --hue: var(--amber); } .channel { --hue: var(--violet); }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 2.5rem 1.5rem 4rem; max-width: 68rem; color: var(--ink); background: var(--paper);
  font: 15px/1.55 system-ui, "Segoe UI", Helvetica, "Liberation Sans", sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 .4rem; font-size: 1.75rem; line-height: 1.2; letter-spacing: -.01em; }
h2 { margin: 2.2rem 0 .7rem; font-size: 1.15rem; }
h3 { margin: 0 0 .7rem; font-size: 1.1rem; font-weight: 400; }
h4 { margin: 1.6rem 0 .5rem; padding-top: 1rem; border-top: 1px dashed var(--line); font-size: 1rem; font-weight: 400; }
p, ul { margin: .6rem 0; } ul { padding-left: 1.2rem; }
a { color: var(--link); text-underline-offset: .15em; }
a.name { color: inherit; font-weight: 600; text-decoration-color: var(--line); }
a:hover { text-decoration-color: currentColor; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
small, figcaption, footer, nav, caption, summary { color: var(--soft); font-size: .87rem; }
nav { display: flex; flex-wrap: wrap; gap: .3rem 1.2rem; margin-top: .6rem; }
footer { margin-top: 3rem; padding-top: 1rem; border-top: 1px solid var(--line); }
.label, .verdicts th, .side { color: var(--soft); font-size: .75rem; font-weight: 600; letter-spacing: .06em; }
.label, .verdicts th { text-transform: uppercase; }
.label { margin: 1.2rem 0 .2rem; } header .label { margin: 0 0 .3rem; }
code, pre, .listing, .grid { font-family: var(--mono); font-size: .84rem; }
pre { margin: .6rem 0; padding: .6rem .8rem; border-radius: 5px; background: var(--wash); white-space: pre-wrap;
  overflow-wrap: anywhere; tab-size: 4; }
summary { width: fit-content; cursor: pointer; }
table { border-collapse: collapse; } caption { padding-bottom: .3rem; text-align: left; white-space: nowrap; }
.scroll { max-width: 100%; overflow-x: auto; overflow-wrap: normal; }
.verdict { padding: .1em .55em; border-radius: 1em; color: var(--hue); font: 600 .8rem/1.4 system-ui, "Liberation Sans", sans-serif;
  background: color-mix(in srgb, var(--hue) 12%, transparent); white-space: nowrap; }
.verdicts { width: 100%; margin-top: 1.4rem; }
.verdicts th, .verdicts td { padding: .36rem 1rem .36rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
.verdicts td:first-child { min-width: 8rem; } .verdicts td:nth-child(2) { width: 42%; } #verdicts h3 { margin-top: 1.8rem; font-weight: 600; }
.findings h2 { color: var(--red); }
.entries dt { margin-top: .5rem; } .entries dt code { margin-left: .4rem; } .entries dd { margin-left: 1.2rem; color: var(--soft); }
.verdicts .nested td:first-child { padding-left: 1.2rem; }
figure { margin: 0; } svg { display: block; width: 100%; max-width: 900px; margin: 0 auto .6rem; }
svg path { fill: none; stroke: var(--ink); stroke-width: 1.3; } svg .alone { stroke: var(--violet); stroke-dasharray: 4 3; }
svg polygon, .node text { fill: var(--ink); } .node text { font-size: 14px; font-weight: 600; }
.node rect { fill: color-mix(in srgb, var(--hue) 7%, var(--paper)); stroke: var(--hue); }
.node .detail { fill: var(--hue); font-size: 11.5px; font-weight: 400; }
.removed text:first-of-type { text-decoration: line-through; }
.band { fill: var(--wash); } .side { fill: var(--soft); text-anchor: middle; }
.listing { width: 100%; margin-bottom: 1rem; line-height: 1.5; }
.listing th { width: 3rem; padding: 0 .7rem; border-left: 3px solid transparent; color: var(--soft); font-weight: 400;
  text-align: right; vertical-align: baseline; user-select: none; }
.listing td { padding: 0; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; vertical-align: baseline; }
.listing td:last-child { width: 7.5rem; text-align: right; white-space: normal; user-select: none; }
.listing tr[class] { background: color-mix(in srgb, var(--hue) 6%, transparent); }
.listing tr[class] th { border-color: var(--hue); } .listing .verdict { background: none; }
.listing a { color: var(--hue); } .omitted { color: var(--soft); } details > .listing caption { display: none; }
article { margin: 1.2rem 0; padding: 1.1rem 1.3rem; border: 1px solid var(--line); border-radius: 8px; scroll-margin-top: 1rem; }
article:target { border-color: var(--link); }
.steps { display: grid; grid-template-columns: 3.6rem 1fr; gap: .1rem .9rem; margin: .8rem 0 .2rem; align-items: baseline; }
.steps dt { color: var(--soft); font-family: var(--mono); font-size: .84rem; text-align: right; }
.steps dd { min-width: 0; margin: 0; } .steps small { margin-left: 1rem; } .steps + .fold { margin: 0 0 .9rem 4.5rem; }
.grids { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: flex-start; margin: .8rem 0 .5rem; }
.grid { border-collapse: separate; border-spacing: 1px; font-size: .72rem; line-height: 1.2rem; }
.grid th { padding: 0 .25rem; color: var(--soft); font-weight: 400; white-space: nowrap; }
.grid th[scope=row] { padding-right: .5rem; color: inherit; text-align: right; }
.grid td { min-width: 1.25rem; padding: 0; border-radius: 2px; color: var(--soft); text-align: center; }
.grid .p, .grid .f { color: var(--blue); background: color-mix(in srgb, var(--blue) 12%, transparent); }
.grid .x { color: var(--red); font-weight: 700; outline: 2px solid var(--red); outline-offset: -2px; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; align-items: center; margin-bottom: .5rem; color: var(--soft); }
.legend, .legend th { font: .75rem system-ui, "Liberation Sans", sans-serif; }
.obligations { margin: 0; font-size: .87rem; } .obligations summary { color: inherit; }
.kind .obligations { margin-left: 1rem; } .obligations .embedded { margin-left: -1rem; list-style: none; }
@media screen and (max-width: 40rem) {
  body { padding: 1.5rem .8rem; } article { padding: .8rem; } h1 { font-size: 1.35rem; }
  .verdicts, .verdicts tbody { display: block; overflow-wrap: anywhere; } .verdicts thead { display: none; }
  .verdicts tr { display: flex; flex-wrap: wrap; gap: 0 .6rem; padding: .5rem 0; border-bottom: 1px solid var(--line); }
  .verdicts td:nth-child(n) { width: auto; min-width: 0; padding: 0; border: 0; } .verdicts td:is(:nth-child(2), :last-child) { flex-basis: 100%; }
  .listing th { width: 2rem; padding: 0 .4rem; } .listing td:last-child { display: none; }
  .steps { grid-template-columns: 2.6rem 1fr; gap: .1rem .5rem; } .steps + .fold { margin-left: 0; }
  .steps small { display: block; margin-left: 0; }
}
@page { margin: 16mm; }
@media print {
  html { font-size: 12px; print-color-adjust: exact; } body { max-width: none; padding: 0; font-size: 11.5px; }
  nav, .fold:not([open]) { display: none; }
  a { color: inherit; text-decoration: none; } .scroll { overflow: visible; }
  h2, h3, h4, .label { break-after: avoid; } tr, figure, .steps, .grid { break-inside: avoid; }
  article { padding: .8rem 0 0; border-width: 1px 0 0; border-radius: 0; }
}
`;

export const STYLE = `
:root { color: #1c2430; background: white; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: 1180px; margin: 0 auto; padding: 24px 16px 64px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 28px; }
h2 { margin: 48px 0 0; padding-bottom: 4px; border-bottom: 2px solid; font-size: 22px; }
h3 { margin: 28px 0 4px; font-size: 16px; }
p { max-width: 80ch; margin: 4px 0 10px; color: #566070; font-size: 14px; }
nav, .legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 8px 0; }
a, summary { color: #2458c5; }
details { margin-top: 6px; }
summary { cursor: pointer; }
.scroll { margin-bottom: 16px; overflow-x: auto; }
table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: 4px 9px; text-align: left; }
th { border-bottom: 1px solid; }
tbody tr:nth-child(even) { background: #f3f5f8; }
.long { min-width: 24ch; white-space: normal; }
.right { text-align: right; }
.legend { font-size: 14px; }
.legend i { display: inline-block; width: 16px; height: 4px; margin-right: 6px; vertical-align: middle; }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(540px, 100%), 1fr)); gap: 24px 32px; }
.gallery svg { width: 100%; max-width: 680px; }
figure { margin: 0; }
figcaption { font-size: 14px; font-weight: 600; }
figure.wide, figure.narrow { margin-top: 16px; }
.narrow { display: none; }
@media (max-width: 640px) { .wide { display: none; } .narrow { display: block; } }
`;

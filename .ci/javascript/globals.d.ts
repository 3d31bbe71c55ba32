// What Dash and the project's own scripts put on the page.
declare var React: any;
declare var Plotly: any;
declare var dash_clientside: any;
declare var hcr: any;
declare var hcrCurves: any;

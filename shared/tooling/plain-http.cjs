// Stands in for node:http in bundles. Importing that as an ES module also loads its WebSocket client, at each cold start.
module.exports = process.getBuiltinModule('http');

// The lowest version that each required peer's range allows, as arguments for `npm install`.
const { peerDependencies, peerDependenciesMeta } = require('../package.json');

module.exports = Object.entries(peerDependencies)
  .filter(([name]) => !peerDependenciesMeta[name]?.optional)
  .map(([name, range]) => `${name}@${/\d+\.\d+\.\d+/.exec(range)[0]}`);

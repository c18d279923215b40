// A Jest resolver that takes Angular and zone.js from the folder that ANGULAR_VERSION names.
module.exports = (name, options) => {
  const basedir = /^(@angular\/|zone\.js)/.test(name) ? `${__dirname}/${process.env.ANGULAR_VERSION}` : options.basedir;
  return options.defaultResolver(name, { ...options, basedir });
};

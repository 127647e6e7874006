package format

const npyMagic = "\x93NUMPY"

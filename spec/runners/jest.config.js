export default { testEnvironment: 'jsdom', testMatch: ['<rootDir>/jest/*.test.cjs'], transform: {} };

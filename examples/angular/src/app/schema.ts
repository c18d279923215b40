// Written by `rxgql dsl`. Run it again when the schema changes.
/* eslint-disable */
import { dslFromTable } from 'rxgql/dsl';

// prettier-ignore
export interface Airport {
  format: 1;
  roots: {
    query: 'Query';
    mutation: 'Mutation';
    subscription: 'Subscription';
  };
  scalars: {
    Boolean: boolean;
    ID: string;
    Int: number;
    String: string;
  };
  enums: {
    Status: 'ON_TIME' | 'DELAYED' | 'BOARDING' | 'LAST_CALL' | 'DEPARTED';
    __DirectiveLocation: 'QUERY' | 'MUTATION' | 'SUBSCRIPTION' | 'FIELD' | 'FRAGMENT_DEFINITION' | 'FRAGMENT_SPREAD' | 'INLINE_FRAGMENT' | 'VARIABLE_DEFINITION' | 'SCHEMA' | 'SCALAR' | 'OBJECT' | 'FIELD_DEFINITION' | 'ARGUMENT_DEFINITION' | 'INTERFACE' | 'UNION' | 'ENUM' | 'ENUM_VALUE' | 'INPUT_OBJECT' | 'INPUT_FIELD_DEFINITION' | 'DIRECTIVE_DEFINITION';
    __TypeKind: 'SCALAR' | 'OBJECT' | 'INTERFACE' | 'UNION' | 'ENUM' | 'INPUT_OBJECT' | 'LIST' | 'NON_NULL';
  };
  inputs: {};
  types: {
    Flight: {
      possible: 'Flight';
      within: never;
      fields: {
        code: { type: 'ID!' };
        destination: { type: 'String!' };
        time: { type: 'String!' };
        gate: { type: 'String!' };
        status: { type: 'Status!' };
        /** Whether the user has starred it. */
        starred: { type: 'Boolean!' };
      };
    };
    FlightPage: {
      possible: 'FlightPage';
      within: never;
      fields: {
        flights: { type: '[Flight!]!' };
        /** What to pass as `after` for the next page. Null on the last page. */
        next: { type: 'ID' };
      };
    };
    Mutation: {
      possible: 'Mutation';
      within: never;
      fields: {
        /** Moves a flight ten minutes back. */
        delay: {
          type: 'Flight!';
          args: {
            code: 'ID!';
          };
        };
        setGate: {
          type: 'Flight!';
          args: {
            code: 'ID!';
            gate: 'String!';
          };
        };
        /** Is refused for a visitor who has not signed in, and for a flight that has departed. */
        setStar: {
          type: 'Flight!';
          args: {
            code: 'ID!';
            starred: 'Boolean!';
          };
        };
        /** Cuts the connection of every subscription, as a failing proxy would. */
        dropConnections: { type: 'Boolean!' };
      };
    };
    Query: {
      possible: 'Query';
      within: never;
      fields: {
        airport: { type: 'String!' };
        /** One page of flights: those that follow the flight with the given code. */
        page: {
          type: 'FlightPage!';
          args: {
            after?: 'ID';
          };
        };
        /** The flights of one concourse, which is the first letter of their gate, or else all of them. */
        flights: {
          type: '[Flight!]!';
          args: {
            concourse?: 'String';
          };
        };
        flight: {
          type: 'Flight!';
          args: {
            code: 'ID!';
          };
        };
        /** How many flights the user has starred. */
        starredCount: { type: 'Int!' };
      };
    };
    Subscription: {
      possible: 'Subscription';
      within: never;
      fields: {
        /** Each change from now on. Those that a subscriber misses are not replayed. */
        flightChanged: { type: 'Flight!' };
      };
    };
    __Directive: {
      possible: '__Directive';
      within: never;
      fields: {
        name: { type: 'String!' };
        description: { type: 'String' };
        isRepeatable: { type: 'Boolean!' };
        locations: { type: '[__DirectiveLocation!]!' };
        args: {
          type: '[__InputValue!]!';
          args: {
            includeDeprecated?: 'Boolean';
          };
        };
        isDeprecated: { type: 'Boolean!' };
        deprecationReason: { type: 'String' };
      };
    };
    __EnumValue: {
      possible: '__EnumValue';
      within: never;
      fields: {
        name: { type: 'String!' };
        description: { type: 'String' };
        isDeprecated: { type: 'Boolean!' };
        deprecationReason: { type: 'String' };
      };
    };
    __Field: {
      possible: '__Field';
      within: never;
      fields: {
        name: { type: 'String!' };
        description: { type: 'String' };
        args: {
          type: '[__InputValue!]!';
          args: {
            includeDeprecated?: 'Boolean';
          };
        };
        type: { type: '__Type!' };
        isDeprecated: { type: 'Boolean!' };
        deprecationReason: { type: 'String' };
      };
    };
    __InputValue: {
      possible: '__InputValue';
      within: never;
      fields: {
        name: { type: 'String!' };
        description: { type: 'String' };
        type: { type: '__Type!' };
        defaultValue: { type: 'String' };
        isDeprecated: { type: 'Boolean!' };
        deprecationReason: { type: 'String' };
      };
    };
    __Schema: {
      possible: '__Schema';
      within: never;
      fields: {
        description: { type: 'String' };
        types: { type: '[__Type!]!' };
        queryType: { type: '__Type!' };
        mutationType: { type: '__Type' };
        subscriptionType: { type: '__Type' };
        directives: {
          type: '[__Directive!]!';
          args: {
            includeDeprecated?: 'Boolean!';
          };
        };
      };
    };
    __Type: {
      possible: '__Type';
      within: never;
      fields: {
        kind: { type: '__TypeKind!' };
        name: { type: 'String' };
        description: { type: 'String' };
        specifiedByURL: { type: 'String' };
        fields: {
          type: '[__Field!]';
          args: {
            includeDeprecated?: 'Boolean';
          };
        };
        interfaces: { type: '[__Type!]' };
        possibleTypes: { type: '[__Type!]' };
        enumValues: {
          type: '[__EnumValue!]';
          args: {
            includeDeprecated?: 'Boolean';
          };
        };
        inputFields: {
          type: '[__InputValue!]';
          args: {
            includeDeprecated?: 'Boolean';
          };
        };
        ofType: { type: '__Type' };
        isOneOf: { type: 'Boolean' };
      };
    };
  };
  directives: {
    include: {
      on: 'FIELD' | 'FRAGMENT_SPREAD' | 'INLINE_FRAGMENT';
      args: {
        if: 'Boolean!';
      };
    };
    skip: {
      on: 'FIELD' | 'FRAGMENT_SPREAD' | 'INLINE_FRAGMENT';
      args: {
        if: 'Boolean!';
      };
    };
  };
}

// prettier-ignore
export const ds: import('rxgql/dsl').TypedSchema<Airport> =
  /* @__PURE__ */ dslFromTable<Airport>(1, `
types{
Mutation{
delay{code:ID!}
setGate{code:ID! gate:String!}
setStar{code:ID! starred:Boolean!}
}
Query{
page{after:ID}
flights{concourse}
flight{code:ID!}
}
__Directive{
args{includeDeprecated:Boolean}
}
__Field{
args{includeDeprecated:Boolean}
}
__Schema{
directives{includeDeprecated:Boolean!=}
}
__Type{
fields{includeDeprecated:Boolean}
enumValues{includeDeprecated:Boolean}
inputFields{includeDeprecated:Boolean}
}
}
inputs{
}
oneOf{
}
enums{
}
directives{
include{on{FIELD FRAGMENT_SPREAD INLINE_FRAGMENT} args{if:Boolean!}}
skip{on{FIELD FRAGMENT_SPREAD INLINE_FRAGMENT} args{if:Boolean!}}
}
`);

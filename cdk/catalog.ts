import { Names, Stack } from 'aws-cdk-lib';
import { CfnDatabase, CfnTable } from 'aws-cdk-lib/aws-glue';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { ATHENA_COLUMNS, ATHENA_PREFIX } from '../shared/features/search/athena.ts';

const PARQUET = 'org.apache.hadoop.hive.ql.io.parquet';

/** The latest snapshot as the Glue table `files`, for Athena. It holds hidden fields too: only IAM guards it. */
export class Catalog extends Construct {
  readonly databaseName: string;

  constructor(scope: Construct, id: string, { dataBucket }: { dataBucket: IBucket }) {
    super(scope, id);
    const catalogId = Stack.of(this).account;
    // Athena takes only lower-case letters, digits and underscores in a name.
    this.databaseName = Names.uniqueResourceName(this, {
      separator: '_',
      allowedSpecialCharacters: '_',
      maxLength: 100,
    }).toLowerCase();
    const database = new CfnDatabase(this, 'Database', {
      catalogId,
      databaseInput: { name: this.databaseName, description: "Fieldstone's files and their values" },
    });
    new CfnTable(this, 'Files', {
      catalogId,
      databaseName: database.ref,
      tableInput: {
        name: 'files',
        tableType: 'EXTERNAL_TABLE',
        parameters: { classification: 'parquet', EXTERNAL: 'TRUE' },
        storageDescriptor: {
          location: dataBucket.s3UrlForObject(ATHENA_PREFIX),
          columns: ATHENA_COLUMNS.map(({ name, type }) => ({ name, type })),
          inputFormat: `${PARQUET}.MapredParquetInputFormat`,
          outputFormat: `${PARQUET}.MapredParquetOutputFormat`,
          serdeInfo: { serializationLibrary: `${PARQUET}.serde.ParquetHiveSerDe` },
        },
      },
    });
  }
}

import { Aws, Duration, RemovalPolicy } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import type { Options } from './options.js';

interface Prefix {
  bucket: string;
  /** Empty, or ending in `/`. */
  key: string;
}

const READ = ['s3:GetObject'];
const WRITE = [...READ, 's3:PutObject', 's3:DeleteObject', 's3:AbortMultipartUpload'];

const urlOf = ({ bucket, key }: Prefix): string => `s3://${bucket}/${key}`;

function prefixOf(url: string): Prefix {
  const [bucket = '', ...folders] = url.slice('s3://'.length).split('/').filter(Boolean);
  return { bucket, key: folders.map((folder) => `${folder}/`).join('') };
}

function allow(role: iam.IRole, actions: string[], { bucket, key }: Prefix): void {
  const arn = `arn:${Aws.PARTITION}:s3:::${bucket}`;
  role.addToPrincipalPolicy(new iam.PolicyStatement({ actions, resources: [`${arn}/${key}*`] }));
  role.addToPrincipalPolicy(
    new iam.PolicyStatement({
      actions: ['s3:ListBucket'],
      resources: [arn],
      conditions: key === '' ? undefined : { StringLike: { 's3:prefix': `${key}*` } },
    }),
  );
}

/** The bucket, and the role with which Neptune's bulk loader reads it. */
export class Files extends Construct {
  readonly bucket: s3.Bucket;
  readonly loadRole: iam.Role;
  readonly environment: Record<string, string>;
  private readonly readable: Prefix[];
  private readonly writable: Prefix[];

  constructor(scope: Construct, id: string, { sources }: Options) {
    super(scope, id);
    // Not versioned: a deleted file holds personal data, and must be gone.
    this.bucket = new s3.Bucket(this, 'Bucket', {
      encryption: s3.BucketEncryption.S3_MANAGED,
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
      lifecycleRules: [
        { abortIncompleteMultipartUploadAfter: Duration.days(1) },
        // A job deletes what it staged. This is for one that is never resumed.
        { prefix: 'staging/', expiration: Duration.days(2) },
      ],
    });
    const inBucket = (key: string): Prefix => ({ bucket: this.bucket.bucketName, key });
    const [staging, analyses] = [inBucket('staging/'), inBucket('analyses/')];
    this.readable = [inBucket('loads/'), ...sources.map(prefixOf)];
    this.writable = [staging, analyses];

    // The actions that Neptune's guide asks for. It does not say how the loader lists, so that is not held to a prefix.
    const actions = ['s3:Get*', 's3:List*'];
    const resources = [this.bucket.bucketArn, this.bucket.arnForObjects(`${staging.key}*`)];
    const statements = [new iam.PolicyStatement({ actions, resources })];
    this.loadRole = new iam.Role(this, 'LoadRole', {
      assumedBy: new iam.ServicePrincipal('rds.amazonaws.com'),
      inlinePolicies: { ReadStaging: new iam.PolicyDocument({ statements }) },
    });

    this.environment = {
      KINDRED_LOCATIONS: [...this.readable, analyses].map(urlOf).join(','),
      KINDRED_NEPTUNE_STAGING: urlOf(staging),
      KINDRED_NEPTUNE_LOAD_ROLE: this.loadRole.roleArn,
    };
  }

  grantService(role: iam.IRole): void {
    for (const prefix of this.readable) allow(role, READ, prefix);
    for (const prefix of this.writable) allow(role, WRITE, prefix);
  }
}

import { readModel } from 'bernstein-gpu/io';

onmessage = ({ data: file }: MessageEvent<File>) => {
  readModel(file).then(
    (model) => postMessage({ model }),
    (error: Error) => postMessage({ failure: error.message }),
  );
};

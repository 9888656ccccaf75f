select
    _cm_record_id as record_id,
    count(*) as copies
from {{ ref('_records') }}
group by _cm_record_id
having count(*) > 1
